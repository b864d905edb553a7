import { join } from "node:path";
import { generate } from "selfsigned";
import { writeFiles } from "./sandpit.js";

/** Writes a key and a certificate for 127.0.0.1 that is its own authority. Gives their paths. */
export async function writeCertificate(folder) {
  const pems = await generate([{ name: "commonName", value: "test" }], {
    keyType: "ec",
    algorithm: "sha256",
    extensions: [
      { name: "basicConstraints", cA: true },
      { name: "subjectAltName", altNames: [{ type: 7, ip: "127.0.0.1" }] },
    ],
  });
  writeFiles(folder, { "key.pem": pems.private, "cert.pem": pems.cert });
  return { key: join(folder, "key.pem"), cert: join(folder, "cert.pem") };
}
