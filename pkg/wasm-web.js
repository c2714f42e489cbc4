// Bundlers know this form, and copy the file.
export const wasm = () => new URL("./engine/exaq_bg.wasm", import.meta.url);
