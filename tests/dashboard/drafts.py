from shoptwin.base.remarks import Remarks
from shoptwin.dashboard.draft import Draft
from shoptwin.dashboard.transfer import read_upload


def draft_of(workspace, files):
    remarks = Remarks()
    return Draft(workspace, files, read_upload(workspace, files, remarks), remarks.said)
