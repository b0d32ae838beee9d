// Drives Guildhall with the TypeScript MCP SDK, and prints its tools and the results of some calls.
// Usage: mcp-client.js http|stdio BINARY '[[TOOL, ARGUMENTS], ...]'
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";

const [kind, binary, calls] = process.argv.slice(2);
const { GUILDHALL_URL, GUILDHALL_API_KEY } = process.env;
const transport =
  kind === "stdio"
    ? new StdioClientTransport({ command: binary, args: ["mcp"], env: { GUILDHALL_URL, GUILDHALL_API_KEY } })
    : new StreamableHTTPClientTransport(new URL("/mcp", GUILDHALL_URL), {
        requestInit: { headers: { Authorization: `Bearer ${GUILDHALL_API_KEY}` } },
      });

const client = new Client({ name: "peer", version: "1" });
await client.connect(transport);
const { tools } = await client.listTools();
const results = [];
for (const [name, args] of JSON.parse(calls)) {
  results.push(await client.callTool({ name, arguments: args }));
}
await client.close();
console.log(JSON.stringify({ tools: tools.map((tool) => tool.name).sort(), results }));
