#!/bin/sh
# Runs the built command under other releases of Node than the one that built it. They come from conda-forge.
set -eu
cd "$(dirname "$0")/.."

if ! command -v micromamba >/dev/null 2>&1; then
  echo 'This needs micromamba on the PATH, to install other releases of Node from conda-forge.' >&2
  exit 2
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The oldest release that the command accepts and conda-forge has, and the two newest LTS lines.
for version in 20.1.0 24 26; do
  micromamba create --quiet --yes --prefix "$work/node-$version" --override-channels --channel conda-forge "nodejs=$version"
  node="$work/node-$version/bin/node"
  echo "The command under Node $("$node" --version):"
  "$node" dist/conformance.cjs --reference
  # A project of one's own brings in the schema compiler and the TypeScript loader.
  "$node" dist/conformance.cjs init "$work/project-$version" >/dev/null
  "$node" dist/conformance.cjs --protocol "$work/project-$version" --reference
  # The site brings in the Markdown parser, of which one dependency asks for the newest Node.
  "$node" dist/conformance.cjs docs --protocol "$work/project-$version" --out "$work/site-$version" >/dev/null
done
