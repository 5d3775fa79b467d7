"""Every format. The first that matches a file reads it.

Each replay imports them all, so a reader imports a heavy library only when it runs.
"""

from napterm.recordings.formats import edf, nap_csv, nap_json, plain_table, refused
from napterm.recordings.formats.headsets import athena, thinkgear
from napterm.recordings.formats.wearables import interval_list, polar

FORMATS = (
    # Binary, with a signature
    edf.FORMAT,
    *refused.BY_SIGNATURE,
    # Binary, without one
    thinkgear.FORMAT,
    refused.OTHER_BINARY,
    # XML and JSON
    nap_json.FORMAT,
    refused.OTHER_XML,
    # Text tables
    athena.FORMAT,
    nap_csv.FORMAT,
    polar.FORMAT,
    interval_list.FORMAT,
    plain_table.FORMAT,
)
