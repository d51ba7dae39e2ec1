// A container's health check, as the image has no curl: `node infra/healthcheck.mjs PORT`.
const response = await fetch(`http://127.0.0.1:${process.argv[2]}/healthz`).catch((error) => error);
console.log(response instanceof Response ? await response.text() : `No answer: ${response.cause ?? response}`);
process.exit(response.ok ? 0 : 1);
