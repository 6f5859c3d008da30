// Stands in for the solving worker. The start of a job says how to misbehave.
export default function run({ start: [fate] }) {
  if (fate === 1) process.exit(3);
  while (fate === 2) performance.now();
  return { status: "optimal", objective: fate };
}
