// The library's types, generated from Rust by `cargo xtask build`.
export type * from "./generated/threads/exaq";
