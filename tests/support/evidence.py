"""A network with awkward names, and one case for it in every kind of evidence file."""

import numpy as np

from bn2wme import Network

STATES = {
    "xray": ["yes", "no"],
    "Température": ["élevée", "None", "low"],
    "level": [str(number) for number in range(12)],
    "CO2": ["<7.5", ">=7.5"],
    "size, cm": ["(0,5]", "(5,9]"],
    "a=b": ["x=1", "#0"],
}
CASE = {0: 1, 1: 0, 2: 11}
FILES = {
    "json": '{"xray": false,\n "Température": "élevée", "level": 11, "CO2": null}\n',
    "json-record": '[{"xray": "no", "Température": "#0", "level": 11.0}]\n',
    "json-phrases": '["xray=no", "Température=élevée,level=11"]\n',
    "lines": "# a case, x=1\nxray = no\nTempérature=élevée\nlevel=11\n",
    "csv": 'xray,Température,level,"size, cm"\nno,élevée,11,NA\n',
    "csv-index": ",xray,Température,level\n0,FALSE,élevée,11.0\n",
    "csv-sheet": "sep=;\nMy case;;;\n;;;\nxray;Température;level;\nno;élevée;11;\n;;;\n",
    "tsv": "xray\tTempérature\tlevel\nno\télevée\t11\n",
    "csv-pairs": "xray,no\nTempérature,élevée\nlevel,11\n",
    "csv-pairs-header": "Variable,State\nxray,no\nTempérature,élevée\nCO2,\nlevel,11\n",
    "csv-pairs-notes": "state,remark,variable\nno,,xray\nélevée,x,Température\n11,,level\n",
    "evid": "3\n0 1\n1 0\n2 11\n",
    "evid-cases": "1\n3 0 1 1 0 2 11\n",
}


def uniform(states):
    return Network(states, {name: np.full(len(s), 1 / len(s)) for name, s in states.items()})


NETWORK = uniform(STATES)
