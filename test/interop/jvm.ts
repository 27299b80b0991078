/** Short queries on two cores never repay the optimising compiler or a concurrent collector. */
export const FOR_SHORT_QUERIES = [
  '-Xmx2G',
  '-Xss4M',
  '-XX:+UseSerialGC',
  '-XX:TieredStopAtLevel=1',
  '-XX:ReservedCodeCacheSize=256M',
  '-XX:+UnlockDiagnosticVMOptions',
  '-XX:-BytecodeVerificationRemote',
  '-XX:+ExitOnOutOfMemoryError',
];
