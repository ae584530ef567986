// Mixed calls, a third of them failing, with forced garbage collection. Runs as a script, and as four Workers of it.
import * as os from "@plinth/os";

const gc: () => void = Reflect.get(globalThis, "gc");

/** Makes `calls` calls in `dir`, and gives the wrong answers and how much the live heap grew after the first tenth. */
function hammer(dir: string, calls: number): { wrong: string[]; growth: number } {
  const file = os.path.join(dir, "file"), buffer = new Uint8Array(8), wrong: string[] = [];
  os.mkdir(dir);
  let fd = -1, baseline = 0;
  const live = () => (gc(), Deno.memoryUsage().heapUsed + Deno.memoryUsage().external);
  const steps: [(turn: number) => unknown, unknown][] = [
    [() => (fd = os.open(file, os.O_RDWR | os.O_CREAT)) >= 0, true],
    [() => os.stat(`${file}-missing`), "ENOENT"],
    [(turn) => os.write(fd, new Uint8Array(8).fill(turn)), 8],
    [() => os.lseek(fd, 0, os.SEEK_SET), 0],
    [() => os.mkdir(dir), "EEXIST"],
    [(turn) => os.readinto(fd, buffer) === 8 && buffer[7] === (turn & 255), true],
    [() => os.fstat(fd).size, 8],
    [() => os.lseek(fd, -1, os.SEEK_SET), "EINVAL"],
    [() => os.close(fd), undefined],
    [() => os.listdir(dir).join(), "file"],
    [() => os.rmdir(dir), "ENOTEMPTY"],
    [() => os.stat(os.fsencode(file)).size, 8],
  ];
  const turns = Math.ceil(calls / steps.length), tenth = Math.ceil(turns / 10);
  for (let turn = 0; turn < turns; turn++) {
    for (const [step, expected] of steps) {
      let answer;
      try {
        answer = step(turn);
      } catch (error) {
        answer = (error as os.OSError).code;
      }
      if (answer !== expected && wrong.length < 5) wrong.push(`${step} gave ${answer}`);
    }
    if (turn === tenth) baseline = live();
    else if (turn % 500 === 0) gc();
  }
  return { wrong, growth: live() - baseline };
}

if ("WorkerGlobalScope" in globalThis) {
  addEventListener("message", (event) => {
    const [dir, calls] = (event as MessageEvent).data;
    Reflect.get(globalThis, "postMessage")(hammer(dir, calls));
  });
} else {
  const [root, total] = Deno.args;
  const workers = [1, 2, 3, 4].map(() => new Worker(import.meta.url, { type: "module" }));
  const round = async (name: string, calls: number) => {
    const answers = workers.map((worker, index) => {
      worker.postMessage([os.path.join(root, `${name}-${index}`), calls / 5]);
      return new Promise((resolve) => worker.onmessage = ({ data }) => resolve(data));
    });
    const threads = [hammer(os.path.join(root, name), calls / 5), ...await Promise.all(answers)];
    return { threads, descriptors: os.listFds().length, rss: Deno.memoryUsage().rss };
  };
  // Deno opens a pair of sockets for itself half a second after it starts, which must not fall between the rounds.
  await new Promise((resolve) => setTimeout(resolve, 1000));
  console.log(JSON.stringify([await round("first", Number(total) / 10), await round("second", Number(total))]));
  for (const worker of workers) worker.terminate();
}
