/** The package's version, set by the build. */
declare const WINDING_VERSION: string;
