Attribute VB_Name = "Buttons"
' The macros of a workbook's own buttons. They only pass the click on to the add-in.
Option Explicit

Private Sub Forward(ByVal action As String)
    On Error GoTo Missing
    Application.Run "xlrl.xlam!xlrlRun", action
    Exit Sub
Missing:
    MsgBox "These buttons need the xlrl add-in. Install xlrl, run this in a terminal, and restart Excel:" & _
        vbNewLine & vbNewLine & "xlrl addin install", vbInformation, "xlrl"
End Sub

Public Sub xlrlCheck()
    Forward "check"
End Sub

Public Sub xlrlSolve()
    Forward "solve"
End Sub

Public Sub xlrlCancel()
    Forward "cancel"
End Sub

Public Sub xlrlOptimize()
    Forward "optimize"
End Sub

Public Sub xlrlEvaluate()
    Forward "evaluate"
End Sub

Public Sub xlrlScenarios()
    Forward "scenarios"
End Sub

Public Sub xlrlRobust()
    Forward "robust"
End Sub

Public Sub xlrlExpected()
    Forward "expected"
End Sub

Public Sub xlrlPareto()
    Forward "pareto"
End Sub

Public Sub xlrlCompromise()
    Forward "compromise"
End Sub

Public Sub xlrlIcmp()
    Forward "icmp"
End Sub

Public Sub xlrlLagrangian()
    Forward "lagrangian"
End Sub
