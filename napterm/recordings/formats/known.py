"""Every format. The first that matches a file reads it.

Each replay imports them all, so a reader imports a heavy library only when it runs.
"""

from napterm.recordings.formats import edf, nap_csv, nap_json, phones, plain_table, refused
from napterm.recordings.formats.headsets import athena, electrodes, mind_monitor, openbci, thinkgear
from napterm.recordings.formats.wearables import (
    empatica,
    fit,
    fitbit,
    interval_list,
    polar,
    polar_hrm,
    samsung,
    tcx,
    withings,
)

FORMATS = (
    # Binary, with a signature
    edf.FORMAT,
    fit.FORMAT,
    *refused.BY_SIGNATURE,
    # Binary, without one
    thinkgear.FORMAT,
    refused.OTHER_BINARY,
    # XML and JSON
    fitbit.FORMAT,
    samsung.JSON,
    nap_json.FORMAT,
    tcx.TCX,
    tcx.GPX,
    refused.OTHER_XML,
    # Text tables
    athena.FORMAT,
    nap_csv.FORMAT,
    openbci.FORMAT,
    mind_monitor.FORMAT,
    polar_hrm.FORMAT,
    samsung.TABLE,
    withings.FORMAT,
    empatica.FORMAT,
    polar.FORMAT,
    *phones.FORMATS,
    *electrodes.FORMATS,
    interval_list.FORMAT,
    plain_table.FORMAT,
)
