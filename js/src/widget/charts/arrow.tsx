/** Defines the arrowheads of a drawing. Each drawing of a widget names its own. */
export function Arrowhead({ id, strong = false }: { id: string; strong?: boolean }) {
  return (
    <marker
      id={id}
      viewBox="0 0 8 8"
      refX="7"
      refY="4"
      markerWidth="8"
      markerHeight="8"
      markerUnits="userSpaceOnUse"
      orient="auto"
    >
      <path class={strong ? "head strong" : "head"} d="M0 0.5 8 4 0 7.5z" />
    </marker>
  );
}
