Attribute VB_Name = "Messages"
' All that xlrl says in a box.
Option Explicit

Public Const DOCTOR As String = "Open a terminal and run: xlrl doctor"

Private listening As Boolean
Private heard As String

Public Sub xlrlTell(ByVal message As String)
    NoteAnswer
    If listening Then
        heard = heard & message & vbLf
    Else
        MsgBox message, vbInformation, "xlrl"
    End If
End Sub

' For xlrl doctor --excel, where nobody would close a box. From its first call on, messages are
' kept for the next call.
Public Function xlrlListen() As String
    listening = True
    xlrlListen = heard
    heard = ""
End Function

' How a macro tells Python of an error. One that is not caught would open the debugger.
Public Function Failure(ByVal words As String, ByVal number As Long) As String
    Failure = "!" & words & " (error " & CStr(number) & ")"
End Function
