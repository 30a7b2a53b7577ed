// AWDLoader of three.js 0.110, under Node.
// As a program, `node three_awd.mjs THREE_PACKAGE FILE...` prints the meshes of each file as JSON.
import { readFileSync } from "node:fs";
import { pathToFileURL } from "node:url";

export async function awdParser(three) {
  // The package does not declare its files to be modules, so they are imported as text.
  const asModule = (text) => `data:text/javascript;base64,${Buffer.from(text).toString("base64")}`;
  const read = (path) => readFileSync(`${three}/${path}`, "utf8");
  const library = asModule(read("build/three.module.js"));
  const source = read("examples/jsm/loaders/AWDLoader.js");
  const { AWDLoader } = await import(asModule(source.replace("../../../build/three.module.js", library)));
  AWDLoader.prototype.loadTexture = () => ({}); // it would ask a browser for each image
  console.log = console.warn = console.error = () => {};
  return (data) => new AWDLoader().parse(data);
}

function meshesOf(root) {
  const meshes = [];
  root.updateMatrixWorld(true);
  root.traverse((node) => {
    const { attributes, index } = node.geometry ?? {};
    if (!index) return;
    meshes.push({
      matrix: node.matrixWorld.elements,
      positions: Array.from(attributes.position.array),
      indices: Array.from(index.array),
      color: node.material?.color.getHex(),
    });
  });
  return meshes;
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) {
  const [three, ...paths] = process.argv.slice(2);
  const parse = await awdParser(three);
  const files = paths.map((path) => meshesOf(parse(new Uint8Array(readFileSync(path)).buffer)));
  process.stdout.write(JSON.stringify(files));
}
