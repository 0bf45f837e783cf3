Attribute VB_Name = "Launch"
' Starts Python for a click, and returns at once so that Excel stays usable.
'
' xlwings' RunPython is not used: it blocks Excel on Windows, lets a workbook or its folder choose
' the interpreter, and on a Mac fails on a space in the path or on any output to standard error.
Option Explicit

Private Const STARTING As String = "xlrl: starting"
Private Const MEND As String = "Open a terminal and run: xlrl doctor"

' The action is check, solve, cancel, or the name of a method.
Public Sub xlrlRun(ByVal action As String)
    Dim bookName As String
    If Not ActiveWorkbook Is Nothing Then bookName = ActiveWorkbook.Name
    If bookName = "" And action <> "cancel" Then
        MsgBox "Open a workbook first, or make one with New.", vbInformation, "xlrl"
        Exit Sub
    End If
    On Error GoTo Failed
    StartPython InHex(action & "/" & CStr(WindowHandle()) & "/" & bookName)
    On Error Resume Next
    If action <> "cancel" Then
        Application.StatusBar = STARTING
        Application.OnTime Now + TimeSerial(0, 1, 0), "xlrlCheckStarted"
    End If
    Exit Sub
Failed:
    MsgBox "xlrl could not start Python. " & MEND, vbExclamation, "xlrl"
End Sub

' Python runs without a console, so a broken installation would otherwise fail in silence.
Public Sub xlrlCheckStarted()
    If CStr(Application.StatusBar) = STARTING Then
        Application.StatusBar = False
        MsgBox "Python did not answer. " & MEND, vbExclamation, "xlrl"
    End If
End Sub

' Where xlrl addin install keeps the interpreter's path and the templates.
Public Function OwnFile(ByVal fileName As String) As String
    If OnMac() Then
        OwnFile = Split(Environ("HOME"), "/Library/")(0) & "/Library/Group Containers/UBF8T346G9.Office/xlrl/" & fileName
    Else
        OwnFile = Environ("APPDATA") & Application.PathSeparator & "xlrl" & Application.PathSeparator & fileName
    End If
End Function

Private Function OnMac() As Boolean
    OnMac = (InStr(Application.OperatingSystem, "Mac") > 0)
End Function

Private Sub StartPython(ByVal request As String)
    If OnMac() Then
#If Mac Then
        AppleScriptTask "xlrl.applescript", "startPython", request
#End If
    Else
        ' -P keeps the current folder, which may be the workbook's, off Python's path.
        Shell """" & Interpreter() & """ -P -m xlrl.excel " & request, vbHide
    End If
End Sub

' Only Windows can run several Excels, and has a handle to tell them apart by.
Private Function WindowHandle() As Long
    Dim host As Object
    Set host = Application
    On Error Resume Next
    If Not OnMac() Then WindowHandle = host.Hwnd
End Function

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

' No character of a workbook's name reaches a command line.
Private Function InHex(ByVal text As String) As String
    Dim i As Long, digits As String
    For i = 1 To Len(text)
        digits = digits & Right$("000" & Hex$(AscW(Mid$(text, i, 1))), 4)
    Next i
    InHex = digits
End Function
