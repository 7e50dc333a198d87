# From the project's root, after 'mvn package':
#   docker build -f docker/Dockerfile -t berrywatch .
FROM eclipse-temurin:17-jre
COPY target/berrywatch /opt/berrywatch
RUN chmod -R a+rX /opt/berrywatch \
 && ln -s /opt/berrywatch/bin/berrywatch /usr/local/bin/berrywatch \
 && useradd --uid 10001 --create-home berrywatch \
 && install -d -m 1777 /data
USER berrywatch
# Results, state and caches go to the volume, under whichever user the container is run as.
ENV XDG_DATA_HOME=/data XDG_STATE_HOME=/data/state XDG_CACHE_HOME=/data/cache
VOLUME /data
ENTRYPOINT ["berrywatch"]
CMD ["watch", "/scratch"]
