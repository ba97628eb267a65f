formatVersion: 1
protocol: hypotenuse
baseline: baseline.yaml
only: [errors/missing-member, transcripts/errors]
startTimeout: 60000
