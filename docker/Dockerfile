ARG NODE_IMAGE=node:24-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /app
COPY . .
# Dependencies that came along save a download, unless their native code is another platform's, such as a Mac's.
RUN node -e "require('koffi'); if (fs.existsSync('tsconfig.json')) import('rolldown')" 2>/dev/null || rm -rf node_modules
# An installed package has only dist/.
RUN if [ -f tsconfig.json ]; then node scripts/build.js && npm prune --omit=dev --ignore-scripts --no-audit --no-fund; \
    elif [ ! -d node_modules/yargs ]; then npm install --omit=dev --ignore-scripts --no-audit --no-fund; fi \
 && find dist node_modules \( -name '*.ts' -o -name '*.map' -o -name '*.md' \) -type f -delete \
 && chmod -R a+rX .

FROM ${NODE_IMAGE}
RUN command -v tc && command -v nft && command -v tcpdump && command -v ping \
 || { apt-get update \
   && apt-get install -y --no-install-recommends iproute2 iputils-ping nftables tcpdump \
   && rm -rf /var/lib/apt/lists/*; }
WORKDIR /app
COPY --from=build /app/package.json ./
COPY --from=build /app/node_modules node_modules
COPY --from=build /app/dist dist
COPY --from=build /app/src/capture/lua src/capture/lua
COPY --from=build /app/scenarios scenarios
COPY --from=build /app/docker/network.yaml docker/
COPY --from=build /app/docker/capture.sh /usr/local/bin/capture
COPY --from=build /app/docker/guest-sandbox.sh /usr/local/bin/guest-sandbox
COPY --from=build /app/docker/guest-setup.sh /usr/local/bin/guest-setup
# as-nobody lets root, with no right to change user, become nobody: see capture.sh.
# A copy of ping has no file capability, for want of which the kernel would refuse to run it.
RUN install -o nobody -m 4755 /usr/bin/setpriv /usr/local/bin/as-nobody \
 && cp "$(command -v ping)" /usr/local/bin/ping \
 && chmod +x /usr/local/bin/capture /usr/local/bin/guest-* dist/src/cli/main.js dist/daemon/main.js \
 && ln -s /app/dist/src/cli/main.js /usr/local/bin/meshward \
 && ln -s /app/dist/daemon/main.js /usr/local/bin/meshwardd
ENV MESHWARD_CONTROL=/tmp/control.sock
ENTRYPOINT ["node", "/app/dist/docker/main.js"]
