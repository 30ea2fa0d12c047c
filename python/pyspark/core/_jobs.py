"""The methods of `SparkContext` that label jobs."""

from pyspark.core._making import Making
from pyspark.errors import IllegalArgumentException

_TAGS = "spark.job.tags"


class JobLabels(Making):
    """A job ends before the next line of Python runs, so there is never one to cancel."""

    _properties: dict[str, str]

    def setLocalProperty(self, key: str, value: str | None) -> None:
        """Attach a note to the jobs that follow, or with `None`, remove it."""
        self._properties.pop(key, None)
        if value is not None:
            self._properties[key] = value

    def getLocalProperty(self, key: str) -> str | None:
        """The note of that name."""
        return self._properties.get(key)

    def setJobDescription(self, value: str | None) -> None:
        """Describe the jobs that follow."""
        self.setLocalProperty("spark.job.description", value)

    def setJobGroup(self, groupId: str, description: str, interruptOnCancel: bool = False) -> None:
        """Put the jobs that follow in a group."""
        self.setLocalProperty("spark.jobGroup.id", groupId)
        self.setJobDescription(description)
        self.setInterruptOnCancel(interruptOnCancel)

    def setInterruptOnCancel(self, interruptOnCancel: bool) -> None:
        """Say whether Spark would interrupt the tasks of a job that is cancelled."""
        self.setLocalProperty("spark.job.interruptOnCancel", str(interruptOnCancel).lower())

    def addJobTag(self, tag: str) -> None:
        """Tag the jobs that follow."""
        self._set_tags(self.getJobTags() | {_checked(tag)})

    def removeJobTag(self, tag: str) -> None:
        """Stop giving jobs a tag."""
        self._set_tags(self.getJobTags() - {_checked(tag)})

    def getJobTags(self) -> set[str]:
        """The tags that jobs are given."""
        return set(filter(None, self._properties.get(_TAGS, "").split(",")))

    def clearJobTags(self) -> None:
        """Stop giving jobs any tag."""
        self._set_tags(set())

    def cancelJobGroup(self, groupId: str) -> None:
        """Cancel the running jobs of a group. None is running."""

    def cancelJobsWithTag(self, tag: str) -> None:
        """Cancel the running jobs that have a tag. None is running."""
        _checked(tag)

    def cancelAllJobs(self) -> None:
        """Cancel the running jobs. None is running."""

    def _set_tags(self, tags: set[str]) -> None:
        self.setLocalProperty(_TAGS, ",".join(sorted(tags)) or None)


def _checked(tag: str) -> str:
    if not tag or "," in tag:
        raise IllegalArgumentException(f"A tag needs some text and no comma, unlike {tag!r}.")
    return tag
