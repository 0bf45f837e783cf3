Attribute VB_Name = "Launch"
' Hands a click to Python, and notices if Python falls silent.
Option Explicit

Private Const STARTING As String = "xlrl: starting"

' When the status bar is next looked at, and what it said last time.
Private due As Date
Private lastSeen As String

' The action is check, solve, cancel, the name of a method, or add: and the name of a sheet.
Public Sub xlrlRun(ByVal action As String)
    Dim bookName As String
    If action <> "cancel" Then
        bookName = BookToWorkOn()
        If bookName = "" Then Exit Sub
    End If
    On Error GoTo Failed
    StartPython InHex(action & "/" & CStr(WindowHandle()) & "/" & bookName)
    On Error Resume Next
    If action <> "cancel" Then
        Application.StatusBar = STARTING
        LookAgainIn 60
    End If
    Exit Sub
Failed:
    xlrlTell "xlrl could not start Python: " & Err.Description & " (error " & CStr(Err.Number) & "). " & _
        WhyNotStarted(Err.Number) & DOCTOR
End Sub

Private Function WhyNotStarted(ByVal number As Long) As String
    If number = 53 Or number = 76 Then
        WhyNotStarted = "It has been moved or removed, so install xlrl again. "
    ElseIf (number = 5 Or number = 70) And Not OnMac() Then
        WhyNotStarted = "Microsoft Defender, or a program like it, may forbid Office to start other programs. " & _
            "Your IT department can make an exception for xlrl. "
    End If
End Function

' Empty, once the planner has been told why there is none.
Public Function BookToWorkOn() As String
    If InProtectedView() Then
        xlrlTell "This workbook is in Protected View, where xlrl cannot read it. Click Enable Editing, and try again."
    ElseIf ActiveWorkbook Is Nothing Then
        xlrlTell "Open a workbook first, or make one with New."
    Else
        BookToWorkOn = ActiveWorkbook.Name
    End If
End Function

' Late bound, as is the next: a Mac has neither property.
Private Function InProtectedView() As Boolean
    Dim host As Object, guarded As Object
    Set host = Application
    On Error Resume Next
    Set guarded = host.ActiveProtectedViewWindow
    InProtectedView = Not guarded Is Nothing
End Function

' Windows can run several Excels, and this tells them apart.
Private Function WindowHandle() As Long
    Dim host As Object
    Set host = Application
    On Error Resume Next
    If Not OnMac() Then WindowHandle = host.Hwnd
End Function

' No character of a workbook's name reaches a command line.
Private Function InHex(ByVal text As String) As String
    Dim i As Long, digits As String
    For i = 1 To Len(text)
        digits = digits & Right$("000" & Hex$(AscW(Mid$(text, i, 1))), 4)
    Next i
    InHex = digits
End Function

Private Sub LookAgainIn(ByVal seconds As Long)
    lastSeen = CStr(Application.StatusBar)
    due = DateAdd("s", seconds, Now)
    Application.OnTime due, "xlrl.xlam!xlrlWatch"
End Sub

' Python has no console, so it would otherwise fail in silence. While it works, it keeps changing
' the status bar.
Public Sub xlrlWatch()
    Dim shown As String, late As Long
    On Error Resume Next
    shown = CStr(Application.StatusBar)
    late = DateDiff("s", due, Now)
    ' An early call is the timer of an earlier click.
    If late < -1 Or Left$(shown, 5) <> "xlrl:" Then Exit Sub
    If shown <> lastSeen Then
        LookAgainIn 300
    ElseIf late > 5 Then
        LookAgainIn 30 ' Excel was busy or asleep, and so took no calls from Python either.
    ElseIf shown = STARTING Then
        xlrlTell "Python did not answer within a minute. Its installation may be damaged, or a virus scanner may hold it up. " & DOCTOR
    Else
        Application.StatusBar = False
        xlrlTell "xlrl has been silent for five minutes. It may have been ended, or have run out of memory. " & _
            "Close other programs, and try again."
    End If
End Sub

' A message is an answer too.
Public Sub NoteAnswer()
    On Error Resume Next
    If CStr(Application.StatusBar) = STARTING Then Application.StatusBar = False
End Sub
