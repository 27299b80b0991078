/** Ends the output with one plain line that other tools can read. */
export default class TallyReporter {
  onTestRunEnd(modules) {
    const states = modules.flatMap((module) => [...module.children.allTests()].map((test) => test.result().state));
    const tally = ['passed', 'failed', 'skipped'].map(
      (state) => `${states.filter((s) => s === state).length} ${state}`,
    );
    console.log(tally.join(', '));
  }
}
