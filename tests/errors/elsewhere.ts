/** Runs `job(errors, input)` in a worker where the library finds the host `os`, or with none, no runtime at all. */
export async function elsewhere(os, job, input = undefined) {
  const source = `
    onmessage = async ({ data: [os, input] }) => {
      Object.defineProperty(globalThis, "Deno", { value: os && { build: { os } } });
      Object.defineProperty(globalThis, "process", { value: undefined });
      postMessage((${job})(await import(${JSON.stringify(import.meta.resolve("../../errors/mod.ts"))}), input));
    };`;
  const worker = new Worker(`data:text/javascript,${encodeURIComponent(source)}`, { type: "module" });
  try {
    return await new Promise((resolve, reject) => {
      worker.onmessage = (event) => resolve(event.data);
      worker.onerror = (event) => {
        event.preventDefault();
        reject(new Error(event.message));
      };
      worker.postMessage([os, input]);
    });
  } finally {
    worker.terminate();
  }
}
