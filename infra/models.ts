import { writeFileSync } from "node:fs";
import { join, parse } from "node:path";
import { type CfnResource, Stack, Token } from "aws-cdk-lib";
import type { IBucket } from "aws-cdk-lib/aws-s3";
import { Asset } from "aws-cdk-lib/aws-s3-assets";
import { Construct } from "constructs";
import { compileBugs } from "../compiler/bugs/compile.js";
import { compileWith } from "../compiler/compile.js";
import { compileStan } from "../compiler/stan/compile.js";
import { type Address, ASSET_EXTENSION, NAME, NAME_RULE } from "../functions/protocol/bucket-layout.js";
import type { CatalogEntry } from "../functions/protocol/stack-settings.js";
import { isBugs } from "../shared/data/bugs-file.js";
import { InputError } from "../shared/errors.js";
import { temporaryFolder } from "./temporary-folder.js";

export type ModelFiles = readonly string[] | Readonly<Record<string, string>>;

/** Each model's file, by the name that a job gives it. */
export function namedModels(models: ModelFiles): Map<string, string> {
  const entries: [string, string][] = Array.isArray(models)
    ? models.map((file) => [parse(file).name, file])
    : Object.entries(models);
  const named = new Map<string, string>();
  for (const [name, file] of entries) {
    const fault = named.has(name)
      ? `which ${named.get(name)} has too`
      : !NAME.test(name) && `but a name has ${NAME_RULE}`;
    if (fault)
      throw new InputError(`${file} gets the name "${name}", ${fault}. Name it: models: { "a-name": "${file}" }.`);
    named.set(name, file);
  }
  return named;
}

/**
 * The compiled models, as assets. An asset is named by its content and outlives the deploy that brought it, so a
 * later deploy does not change a run under way.
 */
export class Models extends Construct {
  readonly catalog: Address;
  readonly assetBucket: IBucket;
  private readonly keys: string[];

  constructor(scope: Construct, id: string, files: Map<string, string>) {
    super(scope, id);
    const folder = temporaryFolder();
    const publish = (name: string, content: string): Asset => {
      const path = join(folder, name + ASSET_EXTENSION);
      writeFileSync(path, content);
      return new Asset(this, name, { path });
    };
    const entries = [...files].map(([alias, file]): CatalogEntry => {
      const { code, name, sourceHash, bundleHash } = compileWith(file, isBugs(file) ? compileBugs : compileStan);
      const key = publish(`model-${alias}`, code).s3ObjectKey;
      if (Token.isUnresolved(key))
        throw new InputError(`${Stack.of(this).stackName} needs the CDK's default synthesizer.`);
      return { alias, model: { name, sourceHash, bundleHash }, key };
    });
    const catalog = publish("catalog", JSON.stringify(entries));
    this.catalog = { bucket: catalog.s3BucketName, key: catalog.s3ObjectKey };
    this.assetBucket = catalog.bucket;
    this.keys = entries.map(({ key }) => key);
  }

  /** Lists the assets in a resource's metadata. `cdk gc` deletes every asset whose hash no deployed template holds. */
  nameIn(resource: Construct): void {
    (resource.node.defaultChild as CfnResource).addMetadata("nrst:models", this.keys);
  }
}
