// Bundlers know this form, and copy the file.
const ADDRESS = new URL("./engine/exaq_bg.wasm", import.meta.url);

// A development server may move this script away from the file. A module's import always follows it.
export async function wasm() {
  const bytes = await fetch(ADDRESS).then(
    (response) => response.arrayBuffer(),
    () => new ArrayBuffer(0),
  );
  if (new TextDecoder().decode(bytes.slice(0, 4)) === "\0asm") return bytes;
  const { base64 } = await import("./engine/exaq_bg.base64.js");
  return Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0));
}
