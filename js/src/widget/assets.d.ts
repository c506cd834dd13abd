/** The modules that build/targets/widget.js makes. */

/** The engine, gzipped, in base64. */
declare module "packed:engine" {
  const packed: string;
  export default packed;
}

declare module "*.css" {
  const text: string;
  export default text;
}
