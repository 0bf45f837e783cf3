Attribute VB_Name = "Services"
' What Python needs and xlwings does not offer alike on Windows and macOS. Nothing is decided here.
Option Explicit

Private Function SheetOf(ByVal book As String, ByVal title As String) As Worksheet
    Set SheetOf = Workbooks(book).Worksheets(title)
End Function

Private Function LastChart(ByVal book As String, ByVal title As String) As Chart
    With SheetOf(book, title)
        Set LastChart = .ChartObjects(.ChartObjects.Count).Chart
    End With
End Function

Public Sub xlrlTell(ByVal message As String)
    MsgBox message, vbInformation, "xlrl"
End Sub

' Lines of "E address text" for errors, "M address" for merged areas and "H row" for hidden rows.
Public Function xlrlInspect(ByVal book As String, ByVal title As String, ByVal area As String) As String
    Dim block As Range, strip As Range, cell As Range, values As Variant, found As String
    Dim r As Long, c As Long, merged As Variant
    Set block = SheetOf(book, title).Range(area)
    values = block.Value
    For r = 1 To block.Rows.Count
        Set strip = block.Rows(r)
        If strip.EntireRow.Hidden Then found = found & "H " & CStr(strip.Row) & vbLf
        For c = 1 To UBound(values, 2)
            If IsError(values(r, c)) Then
                Set cell = block.Cells(r, c)
                found = found & "E " & cell.Address & " " & cell.Text & vbLf
            End If
        Next c
        merged = strip.MergeCells
        If IsNull(merged) Then merged = True
        If merged Then
            For Each cell In strip.Cells
                If cell.MergeCells Then found = found & "M " & cell.MergeArea.Address & vbLf
            Next cell
        End If
    Next r
    xlrlInspect = found
End Function

' The series of the charts on a sheet; with no title, those of the chart sheets.
Public Function xlrlChartFormulas(ByVal book As String, ByVal title As String) As String
    Dim holder As Object, plotted As Object, found As String
    On Error Resume Next
    If title = "" Then
        For Each holder In Workbooks(book).Charts
            For Each plotted In holder.SeriesCollection
                found = found & plotted.Formula
            Next plotted
        Next holder
    Else
        For Each holder In SheetOf(book, title).ChartObjects
            For Each plotted In holder.Chart.SeriesCollection
                found = found & plotted.Formula
            Next plotted
        Next holder
    End If
    xlrlChartFormulas = found
End Function

' Cells are cleared and never deleted, so that formulas which point here keep their addresses.
Public Sub xlrlResetSheet(ByVal book As String, ByVal title As String)
    With SheetOf(book, title)
        If .ChartObjects.Count > 0 Then .ChartObjects.Delete
        If .AutoFilterMode Then .AutoFilterMode = False
        .Hyperlinks.Delete
        .UsedRange.EntireRow.RowHeight = 15
        .UsedRange.EntireColumn.Hidden = False
        .UsedRange.UnMerge
        .UsedRange.Clear
    End With
End Sub

Public Sub xlrlFinishSheet(ByVal book As String, ByVal title As String, ByVal printed As String, _
        ByVal landscape As Boolean, ByVal onePage As Boolean, ByVal filtered As String, ByVal tabColor As Long)
    Dim sheet As Worksheet
    Set sheet = SheetOf(book, title)
    sheet.Tab.Color = tabColor
    If filtered <> "" Then sheet.Range(filtered).AutoFilter
    ' A hidden sheet has no window, and without a printer there is no page set-up. Neither matters.
    On Error Resume Next
    xlrlShow book, title
    If ActiveWorkbook.Name = book And ActiveSheet.Name = title Then
        ActiveWindow.DisplayGridlines = False
        ActiveWindow.FreezePanes = False
        ActiveWindow.ScrollRow = 1
        If filtered <> "" Then
            sheet.Cells(sheet.Range(filtered).Row + 1, 1).Select
            ActiveWindow.FreezePanes = True
        End If
        sheet.Range("A1").Select
    End If
    With sheet.PageSetup
        .PrintArea = printed
        .Orientation = IIf(landscape, xlLandscape, xlPortrait)
        .Zoom = False
        .FitToPagesWide = 1
        .FitToPagesTall = IIf(onePage, 1, False)
        If filtered <> "" Then .PrintTitleRows = sheet.Range(filtered).Rows(1).EntireRow.Address
    End With
End Sub

' xlwings' own activate fails when another Excel is in front.
Public Sub xlrlShow(ByVal book As String, ByVal title As String)
    On Error Resume Next
    Workbooks(book).Activate
    SheetOf(book, title).Activate
End Sub

Public Sub xlrlAddLink(ByVal book As String, ByVal title As String, ByVal cell As String, ByVal target As String)
    With SheetOf(book, title)
        .Hyperlinks.Add .Range(cell), "", target
    End With
End Sub

Public Sub xlrlAddChart(ByVal book As String, ByVal title As String, ByVal area As String)
    Dim place As Range
    Set place = SheetOf(book, title).Range(area)
    With SheetOf(book, title).ChartObjects.Add(place.Left, place.Top, place.Width, place.Height).Chart
        ' Excel guesses series from the cells near the selection.
        Do While .SeriesCollection.Count > 0
            .SeriesCollection(1).Delete
        Loop
        .PlotVisibleOnly = False
        .DisplayBlanksAs = xlNotPlotted
    End With
End Sub

Public Sub xlrlAddSeries(ByVal book As String, ByVal title As String, ByVal kind As Long, ByVal label As String, _
        ByVal x As String, ByVal y As String, ByVal color As Long, ByVal lineWidth As Double, _
        ByVal marker As Long, ByVal markerSize As Long, ByVal labelled As Boolean)
    Dim added As Series
    Set added = LastChart(book, title).SeriesCollection.NewSeries
    added.Values = SheetOf(book, title).Range(y)
    added.ChartType = kind
    added.XValues = SheetOf(book, title).Range(x)
    added.Name = "=""" & Replace(label, """", """""") & """"
    If kind = xlBarClustered Then
        added.InvertIfNegative = False
        added.Format.Fill.ForeColor.RGB = color
        Exit Sub
    End If
    If lineWidth > 0 Then
        added.Format.Line.ForeColor.RGB = color
        added.Format.Line.Weight = lineWidth
    End If
    added.MarkerStyle = marker
    If marker <> xlMarkerStyleNone Then
        added.MarkerSize = markerSize
        added.MarkerBackgroundColor = color
        added.MarkerForegroundColor = color
    End If
    If labelled Then
        added.HasDataLabels = True
        added.DataLabels.ShowSeriesName = True
        added.DataLabels.ShowValue = False
        added.DataLabels.Position = xlLabelPositionAbove
    End If
End Sub

' With low equal to high, Excel chooses the range.
Public Sub xlrlSetAxis(ByVal book As String, ByVal title As String, ByVal which As Long, ByVal label As String, _
        ByVal numberFormat As String, ByVal low As Double, ByVal high As Double, ByVal shown As Boolean, _
        ByVal reversed As Boolean)
    Dim edge As Axis
    Set edge = LastChart(book, title).Axes(which)
    If low < high Then
        edge.MinimumScale = low
        edge.MaximumScale = high
    End If
    edge.ReversePlotOrder = reversed
    edge.TickLabels.NumberFormat = numberFormat
    edge.HasMajorGridlines = shown And Not reversed
    edge.MajorTickMark = xlTickMarkNone
    edge.TickLabelPosition = IIf(shown, xlTickLabelPositionLow, xlTickLabelPositionNone)
    If Not shown Then edge.Format.Line.Visible = False
    edge.HasTitle = (label <> "")
    If label <> "" Then edge.AxisTitle.Text = label
End Sub

' Only the first series, as many as "listed", stay in the legend.
Public Sub xlrlFinishChart(ByVal book As String, ByVal title As String, ByVal heading As String, ByVal listed As Long)
    Dim i As Long
    With LastChart(book, title)
        .HasTitle = True
        .ChartTitle.Text = heading
        .ChartTitle.Font.Size = 12
        .HasLegend = (listed > 1)
        If listed > 1 Then
            .Legend.Position = xlLegendPositionBottom
            For i = .Legend.LegendEntries.Count To listed + 1 Step -1
                .Legend.LegendEntries(i).Delete
            Next i
        End If
    End With
End Sub
