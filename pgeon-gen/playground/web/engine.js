// A worker that does one thing at a time, and can be stopped in the middle of it.

const compiled = fetch("pgeon.wasm").then(async (response) => WebAssembly.compile(await response.arrayBuffer()));

/** A module never gives memory back, so its worker is replaced after this many requests. */
const LIFE = 50;

export class Engine {
  #worker;
  #uses = 0;
  /** Settles the request at hand. */
  #settle;

  /** Resolves to the reply, or to `undefined` if the request is stopped or a later one takes its place. */
  async ask(request) {
    const module = await compiled;
    if (this.#settle || this.#uses >= LIFE) this.stop();
    if (!this.#worker) {
      this.#worker = new Worker("worker.js");
      this.#worker.postMessage(module);
    }
    this.#uses += 1;
    return new Promise((settle) => {
      this.#settle = settle;
      this.#worker.onerror = () => this.#worker.onmessage({ data: { error: "The worker failed to run.", isFatal: true } });
      this.#worker.onmessage = ({ data }) => {
        this.#settle = undefined;
        if (data.isFatal) this.stop();
        settle(data);
      };
      this.#worker.postMessage(request);
    });
  }

  stop() {
    this.#worker?.terminate();
    this.#settle?.(undefined);
    [this.#worker, this.#settle, this.#uses] = [undefined, undefined, 0];
  }
}
