export const HELP = `Reduces and solves Markov decision processes, with guaranteed bounds.

Usage:
  mdp-reduce solve FILE                   bound the optimal values; find a policy
  mdp-reduce reduce FILE                  group the states that behave alike
  mdp-reduce evaluate FILE --policy FILE  bound the values of a policy
  mdp-reduce convert FILE                 write the model as mdp-reduce's JSON

FILE holds a model as JSON, SPUDD, a Gymnasium table or pymdptoolbox's {P, R},
or is - for standard input. solve also takes the output of reduce --json, and
--policy that of solve --json.

The question (convert takes only the first two):
  --discount X         override the model's discount
  --horizon N|none     override the model's horizon, or remove it
  --reachable          keep only the states reachable from the initial one

The precision (exact by default):
  --gap X              solve: refine until upper - lower is at most X everywhere
  --epsilon X          group states whose probabilities differ by at most X
  --reward-epsilon X   the same for rewards (default: --epsilon)
  --smallest           search for the fewest such groups (tiny models)
  --tolerance X        how far the iteration may be from its end (default: 1e-6)

Limits, after which the answer so far is printed (none lifts one):
  --max-blocks N  --max-sweeps N  --max-work N  --max-memory-mb N  --timeout-ms N

Output:
  --rows N|all         how many blocks the table shows (default: 20)
  --json               print the whole result as JSON
  --no-bmdp            reduce --json: leave out the interval model
  --witnesses          with --json: add the exact MDPs that attain the bounds
  --trace              with --json: add the splits and the sweeps
  -h, --help  --version

Exit codes:
  0 done               1 bad model, policy or file     2 bad command line
  3 reached a limit    4 too large to take on          5 any other failure

Examples:
  mdp-reduce solve factory.dat --gap 1
  mdp-reduce solve lake.json --discount 0.99 --json > solution.json
`;
