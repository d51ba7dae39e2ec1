# Build from the repository's root: docker build --file infra/Dockerfile --tag tripcast .
FROM node:22-slim AS build
WORKDIR /app
COPY package.json package-lock.json .npmrc ./
RUN npm ci --ignore-scripts
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:22-slim
ENV NODE_ENV=production
WORKDIR /app
COPY --from=build /app/package.json /app/LICENSE ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/schemas schemas
COPY --from=build /app/infra infra
COPY --from=build /app/dist dist
# The image's user `node`, by number so that Kubernetes can tell that it is not root.
USER 1000:1000
ENTRYPOINT ["node", "/app/dist/cli/main.js"]
