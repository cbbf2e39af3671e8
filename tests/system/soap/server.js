// A PSAP2 that the `soap` package builds from the WSDL. It faults, then refuses, then accepts.
// It prints its URL, then each call's arguments as a line of JSON, and ends with its standard input.
"use strict";
const fs = require("node:fs");
const http = require("node:http");
const soap = require("soap");

const PATH = "/Nue_Services/EntiService";
let calls = 0;

function GestContatto(fields) {
  fs.writeSync(1, JSON.stringify(fields) + "\n");
  calls += 1;
  if (calls === 1) {
    throw { Fault: { Code: { Value: "soap:Receiver" }, Reason: { Text: "not ready" }, statusCode: 500 } };
  }
  return { GestContattoResult: calls > 2 ? "true" : "false" };
}

const server = http.createServer((_, response) => response.writeHead(404).end());
server.listen(0, "127.0.0.1", () => {
  const { address, port } = server.address();
  const wsdl = fs
    .readFileSync(process.argv[2], "utf8")
    .replace("{{SOAP_HOST}}", address)
    .replace("{{SOAP_PORT}}", port);
  const service = { EntiService: { BasicHttpBinding_IEntiService: { GestContatto } } };
  soap.listen(server, PATH, service, wsdl, (error) => {
    if (error) throw error;
    fs.writeSync(1, `http://${address}:${port}${PATH}\n`);
  });
});
process.stdin.on("end", () => process.exit()).resume();
