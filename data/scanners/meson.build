core_resources += ['data/scanners/mmr.json']
