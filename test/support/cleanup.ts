// Test files share processes, so a helper is imported once and cannot register a hook for each file that uses it.
const steps = [];

/** Runs `step` when the current test file ends. */
export const afterThisFile = (step) => steps.push(step);

export async function cleanUp() {
  for (const step of steps.splice(0).reverse()) await step();
}
