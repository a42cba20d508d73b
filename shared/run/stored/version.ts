/** The release, as in package.json. Equal bits are promised within one version. */
export const VERSION = "0.2.0";
