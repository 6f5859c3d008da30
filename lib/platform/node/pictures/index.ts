// Static pictures. Plotly draws them in a worker thread, so its globals stay there and a hang can be ended.
import type { Worker } from "node:worker_threads";
import { ownFiles } from "#own-files";
import { InputError } from "../../../support/errors.js";
import type { Pictures, StillFigure } from "../../platform.js";
import type { Printing } from "../../printing.js";

/**
 * Without `printing`, the answer is the text of an SVG file that leaves its fonts to the viewer. Such a text can be
 * sent back as `svg`, for a copy as PDF.
 */
export type Job = { figure: StillFigure; printing?: Printing } | { svg: string };

export type Reply = { picture: string | Uint8Array } | { error: string; isInputError?: boolean };

let worker: Worker | undefined;
let queue: Promise<unknown> = Promise.resolve();

function startedWorker(): Worker {
  if (worker) return worker;
  if (!ownFiles.folder)
    throw new InputError(
      `To draw pictures, a bundled program needs epm-lab ${ownFiles.version()} installed beside it.`,
    );
  const threads = process.getBuiltinModule("node:worker_threads");
  const started = new threads.Worker(new URL("platform/node/pictures/worker.js", ownFiles.folder), { execArgv: [] });
  const forget = (): void => void (worker === started && (worker = undefined));
  started.on("error", forget).on("exit", forget).unref();
  return (worker = started);
}

function draw(job: Job, seconds: number): Promise<string | Uint8Array> {
  const thread = startedWorker();
  return new Promise((resolve, reject) => {
    const finish = (reply: Reply): void => {
      clearTimeout(timer);
      thread.off("message", finish).off("error", fail).unref();
      if ("picture" in reply) resolve(reply.picture);
      else
        reject(new (reply.isInputError ? InputError : Error)(`The static picture could not be drawn: ${reply.error}.`));
    };
    const fail = ({ message }: { message: string }): void => {
      worker = undefined;
      void thread.terminate();
      finish({ error: message });
    };
    // After a long synchronous computation the timer fires before a waiting reply is read, so that gets one turn.
    let timer = setTimeout(() => {
      timer = setTimeout(() => fail({ message: `it took more than ${seconds} s` }), 50);
    }, 1000 * seconds);
    thread.on("message", finish).on("error", fail).postMessage(job);
  });
}

function inTurn<Picture>(job: Job, seconds: number): Promise<Picture> {
  const picture = queue.then(() => draw(job, seconds));
  queue = picture.catch(() => undefined);
  return picture as Promise<Picture>;
}

export const pictures: Pictures = {
  warmUp: () => void startedWorker(),
  svg: (figure, seconds) => inTurn({ figure }, seconds),
  pdfCopy: (svg, seconds) => inTurn({ svg }, seconds),
  print: (figure, printing, seconds) => inTurn({ figure, printing }, seconds),
};
