/** The SDK backs off with jitter between attempts. By default it would wait for ever on a silent socket. */
export const CLIENT_SETTINGS = {
  maxAttempts: 6,
  requestHandler: { connectionTimeout: 5_000, socketTimeout: 30_000 },
};
