Attribute VB_Name = "Rehearsal"
' What xlrl doctor --excel asks Excel.
Option Explicit

Private ribbonLoaded As Boolean

Public Sub xlrlOnLoad(shown As Object)
    ribbonLoaded = True
End Sub

' Excel drops a ribbon that it dislikes without a word.
Public Function xlrlAbout() As String
    Dim about As String
    On Error Resume Next
    about = IIf(ribbonLoaded, "ribbon loaded", "no ribbon")
    about = about & ", Excel " & Application.Version & " on " & Application.OperatingSystem
    about = about & ", build " & CStr(Application.Build)
    about = about & ", decimal mark " & Application.International(xlDecimalSeparator)
    xlrlAbout = about
End Function

' A line "L target" for each link of a sheet, and "S formula" for each series of its charts.
Public Function xlrlDescribe(ByVal bookName As String, ByVal title As String) As String
    Dim sheet As Object, part As Object, plotted As Object, found As String
    On Error GoTo Failed
    Set sheet = Workbooks(bookName).Worksheets(title)
    For Each part In sheet.Hyperlinks
        found = found & "L " & part.SubAddress & vbLf
    Next part
    For Each part In sheet.ChartObjects
        For Each plotted In part.Chart.SeriesCollection
            found = found & "S " & plotted.Formula & vbLf
        Next plotted
    Next part
    xlrlDescribe = found
    Exit Function
Failed:
    xlrlDescribe = Failure(Err.Description, Err.Number)
End Function

Public Sub xlrlShow(ByVal bookName As String)
    On Error Resume Next
    Workbooks(bookName).Activate
End Sub

Public Sub xlrlClose(ByVal bookName As String)
    On Error Resume Next
    Workbooks(bookName).Close False
End Sub
