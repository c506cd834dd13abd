/** A decision tree, growing from left to right. */

import { cluster, type HierarchyPointNode, hierarchy } from "d3-hierarchy";
import { linkHorizontal } from "d3-shape";
import type { Outcome } from "../../models.js";
import { clip, clipName, plain } from "../format.js";
import { Scroller, shrinking } from "../parts.js";
import { type AnyTree, branchesOf } from "../structure.js";
import { textWidth } from "./text.js";

const MOST_NODES = 240;
const ROW = 32;

interface Node {
  /** The value on the branch that leads here. */
  branch: string;
  text: string;
  children?: Node[];
}

function leafText(leaf: Outcome): string {
  if (typeof leaf !== "object") return typeof leaf === "number" ? plain(leaf) : String(leaf);
  return Object.entries(leaf.p)
    .map(([value, p]) => `${value} ${plain(p)}`)
    .join(" · ");
}

/** Goes level by level, so that a tree too large to draw keeps its top. */
function outline(tree: AnyTree): { root: Node; cut: boolean } {
  const root: Node = { branch: "", text: "…" };
  const queue: [Node, AnyTree][] = [[root, tree]];
  let cut = false;
  for (const [node, subtree] of queue) {
    const test = branchesOf(subtree);
    if (!test) node.text = clip(leafText(subtree as Outcome), 60);
    else if (queue.length >= MOST_NODES) cut = true;
    else {
      node.text = test.test === undefined ? "sum" : clipName(test.test, 24).replace(/'$/, "′");
      cut ||= test.branches.length > MOST_NODES;
      node.children = test.branches.slice(0, MOST_NODES).map(([branch, below]) => {
        const child = { branch: clipName(branch, 16), text: "…" };
        queue.push([child, below]);
        return child;
      });
    }
  }
  return { root, cut };
}

function spoken({ text, children }: Node): string {
  return children ? `${text}: (${children.map((child) => `${child.branch} → ${spoken(child)}`).join("; ")})` : text;
}

const link = linkHorizontal();
const boxWidth = ({ text }: Node) => textWidth(text) + 18;

export function TreeDrawing({ tree, label }: { tree: AnyTree; label: string }) {
  const { root, cut } = outline(tree);
  // A long leaf reaches under deeper levels, so this layout gives each leaf a row of its own.
  const levels = hierarchy(root);
  const height = ROW * levels.leaves().length;
  const top = cluster<Node>()
    .size([height, 1])
    .separation(() => 1)(levels);
  const nodes = top.descendants();
  const stem = (node: HierarchyPointNode<Node>) =>
    10 + Math.max(...(node.children ?? []).map(({ data }) => textWidth(data.branch)));
  top.eachBefore((node) => {
    node.y = node.parent ? node.parent.y + boxWidth(node.parent.data) + 20 + stem(node.parent) : 1;
  });
  const width = 2 + Math.max(...nodes.map(({ y, data }) => y + boxWidth(data)));
  return (
    <>
      <Scroller label={label}>
        <svg class="tree" {...shrinking(width, height)} role="img" aria-label={spoken(root)}>
          {nodes.map(({ x, y, data, parent }) => (
            <g key={`${x} ${y}`}>
              {parent && (
                <path
                  class="arc"
                  d={`${link({ source: [parent.y + boxWidth(parent.data), parent.x], target: [y - stem(parent), x] })}H${y}`}
                />
              )}
              <text class="tick" x={y - 5} y={x - 4} text-anchor="end">
                {data.branch}
              </text>
              <g class={data.children ? "node" : "leaf"}>
                <rect x={y} y={x - 12} width={boxWidth(data)} height="24" rx={data.children ? 12 : 4} />
                <text x={y + 9} y={x + 4.5}>
                  {data.text}
                </text>
              </g>
            </g>
          ))}
        </svg>
      </Scroller>
      {cut && <p class="caption">The tree is too large to draw whole, so only its top is shown.</p>}
    </>
  );
}
