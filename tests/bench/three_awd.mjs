// node three_awd.mjs THREE_PACKAGE FOLDER: the median seconds that AWDLoader takes, once warm,
// for FOLDER/model.awd.
import { readFileSync } from "node:fs";

import { awdParser } from "../three_awd.mjs";

const [three, folder] = process.argv.slice(2);
const parse = await awdParser(three);
const data = new Uint8Array(readFileSync(`${folder}/model.awd`)).buffer;
const seconds = Array.from({ length: 81 }, () => {
  const start = performance.now();
  parse(data);
  return (performance.now() - start) / 1000;
});
process.stdout.write(String(seconds.slice(40).sort((a, b) => a - b)[20]));
