/**
 * This process and its children.
 *
 * @module
 */

export type { EnvArgument } from "./env_argument.ts";
export * from "./environ.ts";
export * from "./identity.ts";
export * from "./platform.ts";
export * from "./scheduling.ts";
export * from "./system.ts";
