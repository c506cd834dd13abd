/**
 * Blanks the parts of Go's function table that serve only to print a traceback: files, lines,
 * inlined calls and arguments. The engine prints none, and they are a sixth of its download.
 * What the collector, stack growth, defer and recover read stays where it is, as do the names.
 *
 * The layout is that of pcHeader and _func in Go's runtime package, and its indexes are those
 * of internal/abi/symtab.go. Go changes the magic number when it changes the layout.
 */

const MAGIC = Buffer.from([0xf1, 0xff, 0xff, 0xff, 0, 0, 1, 8]);
const HEADER = { functions: 8, names: 32, units: 40, pcTables: 56, functionTable: 64 };
const FUNC = { pcsp: 16, pcfile: 20, pcln: 24, npcdata: 28, cuOffset: 32, startLine: 36, nfuncdata: 43, size: 44 };
/** PCDATA_InlTreeIndex and PCDATA_ArgLiveIndex. */
const TRACEBACK_PCDATA = [2, 3];
/** FUNCDATA_InlTree, FUNCDATA_ArgInfo and FUNCDATA_ArgLiveInfo. */
const TRACEBACK_FUNCDATA = [3, 5, 6];

/** A run of tables that functions refer to by offset, and may share. */
class Pool {
  /** For each offset in use, whether some function still needs the table there. */
  #needed = new Map();
  #dropped = [];

  /** `none` is the offset that stands for no table. */
  constructor(image, none) {
    this.image = image;
    this.none = none;
  }

  refer(field, needed) {
    const offset = this.image.readUInt32LE(field);
    if (offset === this.none) return;
    this.#needed.set(offset, needed || this.#needed.get(offset));
    if (!needed) this.#dropped.push(field);
  }

  /** A table ends where the next begins, so the last one stays. */
  blank(base) {
    for (const field of this.#dropped) this.image.writeUInt32LE(this.none, field);
    const offsets = [...this.#needed.keys()].sort((a, b) => a - b);
    for (let i = 0; i + 1 < offsets.length; i++) {
      if (!this.#needed.get(offsets[i])) this.image.fill(0, base + offsets[i], base + offsets[i + 1]);
    }
  }
}

/** Edits the initial memory in place. It returns false, having changed nothing, for another layout. */
export function stripTraceback(image) {
  const word = (at) => Number(image.readBigUInt64LE(at));
  const header = image.indexOf(MAGIC);
  if (header < 0 || header !== image.lastIndexOf(MAGIC)) return false;
  const part = (name) => header + word(header + HEADER[name]);

  const pcTables = new Pool(image, 0);
  const funcdata = new Pool(image, 0xffffffff);
  const functions = [];
  let end = 0;
  for (let i = 0, table = part("functionTable"); i < word(header + HEADER.functions); i++) {
    const func = table + image.readUInt32LE(table + 8 * i + 4);
    functions.push(func);
    for (const name of ["pcsp", "pcfile", "pcln"]) pcTables.refer(func + FUNC[name], name === "pcsp");
    end = func + FUNC.size;
    for (let k = 0; k < image.readUInt32LE(func + FUNC.npcdata); k++, end += 4) {
      pcTables.refer(end, !TRACEBACK_PCDATA.includes(k));
    }
    for (let k = 0; k < image[func + FUNC.nfuncdata]; k++, end += 4)
      funcdata.refer(end, !TRACEBACK_FUNCDATA.includes(k));
  }

  // The funcdata follows the last function, after padding. The runtime's moduledata, which begins
  // with pointers to the header and the names, holds its exact address.
  const moduleData = image.indexOf(Buffer.from(BigUint64Array.of(BigInt(header), BigInt(part("names"))).buffer));
  if (moduleData < 0) return false;
  const pointers = Array.from({ length: 48 }, (_, i) => word(moduleData + 8 * i));
  const bases = pointers.filter((address) => address >= end && address < end + 32);
  if (bases.length !== 1) return false;

  pcTables.blank(part("pcTables"));
  funcdata.blank(bases[0]);
  image.fill(0, part("units"), part("pcTables"));
  for (const func of functions) image.fill(0, func + FUNC.cuOffset, func + FUNC.startLine + 4);
  return true;
}
