// Runs the module, off the page's thread. The first message is the compiled module, and each later one a request.

let instance;

onmessage = async ({ data }) => {
  if (data instanceof WebAssembly.Module) {
    instance = WebAssembly.instantiate(data, { page: { now: () => performance.now() } });
    return;
  }
  try {
    const { memory, room, run, message } = (await instance).exports;
    const request = new TextEncoder().encode(JSON.stringify(data));
    const start = room(request.length) >>> 0;
    new Uint8Array(memory.buffer, start, request.length).set(request);
    const length = run() >>> 0;
    const reply = message() >>> 0;
    postMessage(JSON.parse(new TextDecoder().decode(new Uint8Array(memory.buffer, reply, length))));
  } catch (error) {
    const cause = error instanceof RangeError ? "This nests too deeply" : "This needs too much memory";
    postMessage({ error: `${cause} for a browser. The prover's crate has no such limit.`, isFatal: true });
  }
};
