# Keeps every notice as a file of its own. Copy this to ~/.config/berrywatch/routes/ and restart.
#
# A route from direct:notify-NAME is a channel called NAME, with its own retries. The body is the JSON of
# a result or an alert. The headers are berrywatchId, berrywatchType (result or alert), berrywatchChain
# and berrywatchResults, the results folder. A path goes in fileName, since a URI would take its % or ? as syntax.
- route:
    id: inbox
    from:
      uri: direct:notify-inbox
      steps:
        - to:
            uri: "file:/"
            parameters:
              fileName: "${header.berrywatchResults}/.inbox/${header.berrywatchType}-${header.berrywatchId}.json"
              tempPrefix: .part-
              charset: utf-8
