FROM node:20.19.5-bookworm-slim AS build
WORKDIR /opt/lakeproof
COPY package.json package-lock.json ./
RUN npm ci --include=dev --ignore-scripts --no-audit --no-fund
COPY . .
RUN npm run build && npm prune --omit=dev --ignore-scripts

FROM node:20.19.5-bookworm-slim
# Temporal's client reads the system's certificates, which the slim image lacks.
RUN apt-get update && apt-get install -y --no-install-recommends ca-certificates && rm -rf /var/lib/apt/lists/*
COPY --from=build /opt/lakeproof/package.json /opt/lakeproof/package.json
COPY --from=build /opt/lakeproof/node_modules /opt/lakeproof/node_modules
COPY --from=build /opt/lakeproof/dist /opt/lakeproof/dist
RUN ln -s /opt/lakeproof/dist/app/cli/bin.cjs /usr/local/bin/lakeproof && install -d -o node -g node -m 700 /var/lib/lakeproof
ENV LAKEPROOF_HOME=/var/lib/lakeproof
USER node
WORKDIR /migrations
EXPOSE 8480
HEALTHCHECK --interval=10s --start-period=30s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:8480/healthz').then((r) => process.exit(r.ok ? 0 : 1))"]
CMD ["lakeproof", "serve", "-c", ".", "--host", "0.0.0.0", "--port", "8480"]
