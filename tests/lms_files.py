"""One synthetic class, as each learning management system would hand it over."""

#: Id, name, and the attempts from first to last. Two are namesakes; the last hands in nothing.
CLASS = [
    ("101", "Zoë Müller", ["right"]),
    ("102", "Sam Lee", ["blank", "partly"]),
    ("103", "Sam Lee", ["right"]),
    ("104", "Ana de_la Cruz", ["damaged"]),
    ("105", "Noor O'Hara", []),
]
LITTER = {"__MACOSX/._x.ipynb": b"x", ".ipynb_checkpoints/cholesky-checkpoint.ipynb": b"x"}


def canvas_download(work):
    files = {}
    for user, name, attempts in CLASS:
        for n, attempt in enumerate(attempts):
            owner = name.lower().replace(" ", "") + "_LATE" * n
            files[f"{owner}_{user}_{9 + n}{user}_cholesky{'-1' * n}.ipynb"] = work[attempt]
    return files


def moodle_download(work):
    return {
        f"{name}_{user}_assignsubmission_file_/my_work.ipynb": work[attempts[-1]]
        for user, name, attempts in CLASS
        if attempts
    }


def blackboard_download(work):
    files = {}
    for user, name, attempts in CLASS:
        for n, attempt in enumerate(attempts):
            stem = f"HW_2 Cholesky_u_{user}_attempt_2027-02-0{1 + 2 * n}-22-35-00"
            files[f"{stem}_my_work.ipynb"] = work[attempt]
            files[f"{stem}.txt"] = f"Name: {name} (u_{user})\nAssignment: HW_2 Cholesky\n".encode()
    return files


def brightspace_download(work):
    # In the order of their names, the later attempt comes first.
    times = ["Feb 1, 2027 935 PM", "Feb 1, 2027 1035 PM"]
    return {"index.html": b"<html>"} | {
        f"{user}-77 - {name} - {times[n]}/cholesky.ipynb": work[attempt]
        for user, name, attempts in CLASS
        for n, attempt in enumerate(attempts)
    }


def gradescope_download(work):
    files, metadata = {}, ["---"]
    for user, name, attempts in CLASS[:-1]:
        files[f"assignment_77_export/submission_9{user}/cholesky.ipynb"] = work[attempts[-1]]
        metadata += [f"submission_9{user}:", "  :submitters:", f"  - :name: {name}"]
        metadata += [f"    :sid: '00{user}'", f"    :email: {user}@example.org"]
        metadata += ["  :created_at: 2027-02-01 06:58:05.746365000 Z", "  :score: 0.0"]
    return files | {"assignment_77_export/submission_metadata.yml": "\n".join(metadata).encode()}


def _split(name):
    first, last = name.split(" ", 1)
    return first, last


def canvas_gradebook(grades):
    lines = [
        "Student,ID,SIS User ID,SIS Login ID,Section,Correlation (8),HW 2: Cholesky (9),Total",
        ",,,,,,Manual Posting,",
        "    Points Possible,,,,,24.00,10.00,(read only)",
    ]
    for (user, name, _), grade in zip(CLASS, grades, strict=True):
        lines.append(
            f'"{", ".join(_split(name)[::-1])}",{user},00{user},u{user},A,20.50,{grade},85.42'
        )
    return "\n".join(lines) + "\n"


def moodle_gradebook(grades):
    lines = [
        'Identifier,"Full name","Email address",Status,Grade,"Maximum Grade",'
        '"Grade can be changed","Last modified (submission)","Last modified (grade)"'
    ]
    for (user, name, _), grade in zip(CLASS, grades, strict=True):
        lines.append(f'"Participant {user}","{name}",{user}@example.org,Sent,{grade},10.00,Yes,-,-')
    return "\ufeff" + "\n".join(lines) + "\n"


def blackboard_gradebook(grades):
    rows = [["Last Name", "First Name", "Username", "Student ID"]]
    rows[0] += ["Total [Total Pts: up to 34 Score] |7", "HW_2 Cholesky [Total Pts: 10 Score] |9"]
    for (user, name, _), grade in zip(CLASS, grades, strict=True):
        rows.append([*_split(name)[::-1], f"u_{user}", f"00{user}", "20.50", grade])
    return "\ufeff" + "".join("\t".join(f'"{cell}"' for cell in row) + "\r\n" for row in rows)


def brightspace_gradebook(grades):
    lines = [
        "OrgDefinedId,Last Name,First Name,"
        "Cholesky Points Grade <Numeric MaxPoints:10 Weight:5>,End-of-Line Indicator"
    ]
    for (user, name, _), grade in zip(CLASS, grades, strict=True):
        lines.append(f"#00{user},{','.join(_split(name)[::-1])},{grade},#")
    return "\r\n".join(lines)


#: The download, the gradebook, and the encoding of that.
SYSTEMS = {
    "Canvas": (canvas_download, canvas_gradebook, "utf-8"),
    "Moodle": (moodle_download, moodle_gradebook, "utf-8"),
    "Blackboard": (blackboard_download, blackboard_gradebook, "utf-16-le"),
    "Brightspace": (brightspace_download, brightspace_gradebook, "cp1252"),
    # It has no gradebook of its own.
    "Gradescope": (gradescope_download, canvas_gradebook, "utf-8"),
}
