Attribute VB_Name = "Machine"
' Files and processes, on Windows and on a Mac.
'
' xlwings' RunPython is not used: it blocks Excel on Windows, lets a workbook or its folder choose
' the interpreter, and on a Mac fails on a space in the path or on any output to standard error.
Option Explicit

Public Function OnMac() As Boolean
    OnMac = (InStr(Application.OperatingSystem, "Mac") > 0)
End Function

' Where xlrl addin install keeps the interpreter's path and the templates.
Public Function OwnFile(ByVal fileName As String) As String
    If OnMac() Then
        OwnFile = Split(Environ("HOME"), "/Library/")(0) & "/Library/Group Containers/UBF8T346G9.Office/xlrl/" & fileName
    Else
        OwnFile = Environ("APPDATA") & Application.PathSeparator & "xlrl" & Application.PathSeparator & fileName
    End If
End Function

' Returns at once, so that Excel stays usable.
Public Sub StartPython(ByVal request As String)
    If OnMac() Then
#If Mac Then
        AppleScriptTask "xlrl.applescript", "startPython", request
#End If
    Else
        ' -P keeps the current folder, which may be the workbook's, off Python's path.
        Shell """" & Interpreter() & """ -P -m xlrl.excel " & request, vbHide
    End If
End Sub

' The file is ASCII, so that any code page reads it. Other characters stand as |00E9|.
Private Function Interpreter() As String
    Dim file As Integer, text As String, parts As Variant, i As Long
    file = FreeFile
    Open OwnFile("interpreter.txt") For Input As #file
    Line Input #file, text
    Close #file
    parts = Split(text, "|")
    For i = 1 To UBound(parts) Step 2
        parts(i) = ChrW(CLng("&H" & parts(i)))
    Next i
    Interpreter = Join(parts, "")
End Function
