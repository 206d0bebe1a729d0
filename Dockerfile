# Any image with Rust, a C compiler, bash and binutils will do.
ARG RUST_IMAGE=rust:1.95-slim-bookworm

FROM $RUST_IMAGE AS dependencies
WORKDIR /build
COPY Cargo.toml Cargo.lock ./
COPY .cargo .cargo
# An empty crate, so that this layer changes only when the dependencies do.
RUN mkdir src && touch src/lib.rs && cargo build --release --locked --lib && rm -r src

FROM dependencies AS build
SHELL ["/bin/bash", "-o", "pipefail", "-c"]
COPY openapi.yaml ./
COPY migrations migrations
COPY src src
# The image gets the binary, the libraries that it links, and an empty folder for the database.
RUN touch src/lib.rs && cargo build --release --locked \
    && mkdir image data && strip -o image/wfalearn target/release/wfalearn \
    && ldd image/wfalearn | grep -o '/[^ ]*' | xargs cp --parents --dereference --target-directory image

FROM scratch
COPY --from=build /build/image /
COPY --from=build --chown=65532:65532 /build/data /data
USER 65532:65532
ENV WFALEARN_LISTEN=0.0.0.0:8080 WFALEARN_DATABASE=sqlite:/data/wfalearn.db SQLITE_TMPDIR=/data
VOLUME /data
EXPOSE 8080
HEALTHCHECK --interval=10s --timeout=5s --start-period=10s CMD ["/wfalearn", "health"]
ENTRYPOINT ["/wfalearn"]
CMD ["serve"]
