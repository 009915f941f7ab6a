"""Made-up track networks in the formats that `shoptwin layout` imports."""

import json


def opentcs_row(first, second):
    return f"""<model name="made up">
      <point name="a" positionX="0" positionY="0"/><point name="b" positionX="9000" positionY="0"/>
      <path name="ab" sourcePoint="a" destinationPoint="b" length="9000" maxVelocity="1000"
            maxReverseVelocity="1000"/>
      <location name="{first}"><link point="a"/></location>
      <location name="{second}"><link point="b"/></location>
    </model>"""


def lif_ring(*stations):
    """A one-way ring from node N1, with the stations at N2 and on."""
    ids = [f"N{number}" for number in range(1, len(stations) + 2)]
    passage = {"vehicleTypeEdgeProperties": [{"vehicleTypeId": "T"}]}
    layout = {
        "nodes": [
            {"nodeId": n, "nodePosition": {"x": 20 * i, "y": i % 2}} for i, n in enumerate(ids)
        ],
        "edges": [
            {"edgeId": a + b, "startNodeId": a, "endNodeId": b, **passage}
            for a, b in zip(ids, ids[1:] + ids[:1], strict=True)
        ],
        "stations": [
            {"stationId": name, "interactionNodeIds": [node]}
            for name, node in zip(stations, ids[1:], strict=True)
        ],
    }
    return json.dumps({"layouts": [layout]})
