"""Run one method of a claim in this process, so that a test can patch what it uses."""

from pbverify.claims import Settings


def evidence(claim, method, **options):
    settings, findings = Settings(**options), []
    for case in method.cases(claim, settings):
        findings.append((case, method.run(claim, case, settings)))
        if findings[-1][1].verdict == "refuted":
            break
    return method.conclude(claim, settings, findings)
