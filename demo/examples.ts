/** The examples, each with the settings that show it best. The page opens on the first. */

import robot from "./examples/delivery-robot.json";
import figure2 from "./examples/figure-2.json";
import figure4 from "./examples/figure-4.json";
import fishery from "./examples/fishery.json";
import gridworld from "./examples/gridworld.json";
import network from "./examples/machine-network.json";
import river from "./examples/river.json";

function example(file: unknown, epsilon?: number) {
  // The build imports these files as text, where TypeScript sees their data.
  const text = file as string;
  return { name: JSON.parse(text).name as string, text, epsilon };
}

export const EXAMPLES = [
  example(robot, 0.1),
  example(figure2, 0.05),
  example(gridworld, 0.05),
  example(network, 0.05),
  example(fishery),
  example(river, 0.05),
  example(figure4, 0.01),
];
