/**
 * This process and its children.
 *
 * @module
 */

export * from "./platform.ts";
