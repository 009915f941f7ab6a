from shoptwin.base.remarks import Remarks
from shoptwin.dashboard.transfer import read_upload
from shoptwin.dashboard.upload_review import UploadReview


def review_of(workspace, files):
    remarks = Remarks()
    return UploadReview(workspace, files, read_upload(workspace, files, remarks), remarks.said)
