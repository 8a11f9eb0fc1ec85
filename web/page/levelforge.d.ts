// The exports of src/bin/levelforge/demo/web, so that the page can be type-checked without a build.

export default function init(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
export function start(webgpu: boolean, parameters: string[], seed: number): void;
export function prove(name: string, bytes: Uint8Array): Uint8Array;
export function play(proved: Uint8Array): void;
export function tell(message: string): void;

declare global {
  interface Window {
    "xz-decompress": typeof import("xz-decompress");
  }
}
