from shoptwin.dashboard.draft import Draft
from shoptwin.dashboard.transfer import read_upload


def draft_of(workspace, files):
    return Draft(workspace, files, read_upload(workspace, files), [])
