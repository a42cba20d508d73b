import { InputError } from "../../shared/errors.js";

const REFUSED_CREDENTIALS =
  /^(ExpiredToken|InvalidClientTokenId|InvalidAccessKeyId|InvalidToken|InvalidSignature|SignatureDoesNotMatch|UnrecognizedClient)/;
/** What Node and the SDK call a connection that could not be made or kept. */
const UNREACHABLE = /^(ECONN|ENOTFOUND|EAI_AGAIN|ETIMEDOUT|E(HOST|NET)UNREACH|TimeoutError)/;

/** The region and the profile that the CDK's command takes from the environment. The SDK reads only the first name of each. */
export function settingsOfCdk(env = process.env): { region?: string; profile?: string } {
  const region = env.AWS_REGION || env.AMAZON_REGION || env.AWS_DEFAULT_REGION || env.AMAZON_DEFAULT_REGION;
  const profile = env.AWS_PROFILE || env.AWS_ACCESS_KEY_ID ? undefined : env.AWS_DEFAULT_PROFILE;
  return { ...(region && { region }), ...(profile && { profile }) };
}

/** Says why AWS cannot be asked, and the way out. Any other error is given back as it is. */
export function accessError(error: unknown, aboutPermission = "docs/aws.md lists what the caller needs."): unknown {
  if (!(error instanceof Error)) return error;
  const { name, message, code = name } = error as NodeJS.ErrnoException;
  if (/^Region (is missing|not accepted)/.test(message)) {
    return new InputError("No valid AWS region is set. Set AWS_REGION, or AWS_PROFILE to a profile that has one.");
  }
  if (name === "CredentialsProviderError" || name === "TokenProviderError") {
    return new InputError(`No AWS credentials were found (${message}).\nSign in, or set AWS_PROFILE.`);
  }
  if (REFUSED_CREDENTIALS.test(name)) {
    return new InputError(`AWS does not accept the credentials (${message}).\nSign in again, or set AWS_PROFILE.`);
  }
  if (name.startsWith("AccessDenied")) {
    return new InputError(`The AWS credentials work, but lack a permission: ${message}\n${aboutPermission}`);
  }
  return UNREACHABLE.test(String(code))
    ? new Error(`AWS cannot be reached (${message || code}). Check the network and AWS_ENDPOINT_URL.`)
    : error;
}
