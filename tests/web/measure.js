// Prints the surface area and the bounds of each IfcReinforcingBar, as web-ifc meshes it: metres, with z up.
const fs = require("fs");
const WebIFC = require("web-ifc");

async function main() {
  const api = new WebIFC.IfcAPI();
  await api.Init();
  // Its default settings, as viewers have them. With finer circles it collapses the tight bends of a 6 mm bar.
  const model = api.OpenModel(new Uint8Array(fs.readFileSync(process.argv[2])));
  const found = {};
  api.StreamAllMeshesWithTypes(model, [WebIFC.IFCREINFORCINGBAR], (mesh) => {
    const bar = { area: 0, low: [Infinity, Infinity, Infinity], high: [-Infinity, -Infinity, -Infinity] };
    for (let n = 0; n < mesh.geometries.size(); n++) {
      const { geometryExpressID, flatTransformation: m } = mesh.geometries.get(n);
      const geometry = api.GetGeometry(model, geometryExpressID);
      const v = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
      const faces = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
      const corner = (i) => {
        const [x, y, z] = [0, 1, 2].map((k) => m[k] * v[6 * i] + m[4 + k] * v[6 * i + 1] + m[8 + k] * v[6 * i + 2] + m[12 + k]);
        return [x, -z, y];
      };
      for (let i = 0; i < faces.length; i += 3) {
        const [a, b, c] = [0, 1, 2].map((k) => corner(faces[i + k]));
        const [p, q] = [b, c].map((point) => point.map((value, k) => value - a[k]));
        bar.area += Math.hypot(p[1] * q[2] - p[2] * q[1], p[2] * q[0] - p[0] * q[2], p[0] * q[1] - p[1] * q[0]) / 2;
        bar.low = bar.low.map((value, k) => Math.min(value, a[k], b[k], c[k]));
        bar.high = bar.high.map((value, k) => Math.max(value, a[k], b[k], c[k]));
      }
    }
    found[mesh.expressID] = bar;
  });
  fs.writeFileSync(process.argv[3], JSON.stringify(found));
}

main();
