import { crc32, deflateRawSync } from "node:zlib";

/** A version 1 fragment, made without the library. */
export function fragment(state: unknown): string {
  const deflated = deflateRawSync(typeof state === "string" ? state : JSON.stringify(state));
  const sum = Buffer.alloc(4);
  sum.writeUInt32BE(crc32(deflated));
  return `#v1.${Buffer.concat([deflated, sum]).toString("base64url")}`;
}
