import { execFile } from "node:child_process";
import { promisify } from "node:util";

/** Runs a program as a user's shell would, without the settings of the test runner or of npm. */
export async function run(program, args, { env, ...options } = {}) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(NODE_TEST_|npm_(package|lifecycle)_)/.test(name),
  );
  const settings = {
    env: { ...Object.fromEntries(inherited), ...env },
    maxBuffer: 2 ** 28,
    timeout: 600_000,
    ...options,
  };
  try {
    return await promisify(execFile)(program, args, settings);
  } catch (error) {
    throw new Error(`${error.message}${error.stdout}`, { cause: error });
  }
}
