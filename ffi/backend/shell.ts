/** The back end's calls for what only Windows has. */

import type { Done, Result } from "../result.ts";

/** How the shell is to open a file. */
export interface ShellRequest {
  readonly operation: string | undefined;
  readonly arguments: string | undefined;
  readonly cwd: string | undefined;
  readonly showCmd: number;
}

/** Calls on the shell and the loader. */
export interface ShellCalls {
  startfile(path: string, request: ShellRequest): Done;
  /** Gives the function that takes the directory out again. */
  addDllDirectory(path: string): Result<() => Done>;
}
