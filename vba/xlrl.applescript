-- Excel's sandbox lets VBA start a program only through a script like this one.
-- xlrl addin install fills in the interpreter, so no workbook can choose another.
on startPython(request)
	do shell script (quoted form of "INTERPRETER") & " -P -m xlrl.excel " & (quoted form of request) & " >/dev/null 2>&1 &"
	return ""
end startPython
