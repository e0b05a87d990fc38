c = get_config()  # noqa: F821

c.CourseDirectory.course_id = "mvn"

# A stub that raises would stop "Run All" at the first unanswered question.
c.ClearSolutions.code_stub = {"python": "# YOUR CODE HERE"}

# So that plain `nbgrader generate_assignment` packs the practice checks, and follows course.toml.
c.GenerateAssignment.pre_convert_hook = "autograder.hooks.pack_practice_checks"
c.GenerateAssignment.preprocessors.prepend(["autograder.hooks.DropPersonalCells"])
c.GenerateAssignment.preprocessors.append("autograder.hooks.MakeStandalone")
