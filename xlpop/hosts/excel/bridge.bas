' Starts xlpop's Python through the DLL of xlwings.
' The one setting comes from the user's profile. Nothing here looks at a workbook or its folder,
' so a workbook cannot choose what is run.
Option Explicit
Option Private Module

#If Mac Then
#ElseIf Win64 Then
    Private Const DllName As String = "xlwings64-${version}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings64-${version}.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
    Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal FileName As LongPtr) As LongPtr
#Else
    Private Const DllName As String = "xlwings32-${version}.dll"
    Private Declare PtrSafe Function XLPyDLLActivateAuto Lib "xlwings32-${version}.dll" (ByRef Result As Variant, Optional ByVal Config As String = "", Optional ByVal mode As Long = 1) As Long
    Private Declare PtrSafe Function LoadLibraryW Lib "kernel32" (ByVal FileName As LongPtr) As LongPtr
#End If

Private StartCommand As String

Function XLPy()
#If Mac Then
    Err.Raise 1000, Description:=${windows_only}
#Else
    Dim Interpreter As String
    Dim Server As Variant
    If StartCommand = "" Then
        Interpreter = InstalledInterpreter()
        LoadDll Interpreter
        StartCommand = ServerCommand(Interpreter)
    End If
    If XLPyDLLActivateAuto(Server, StartCommand, 1) <> 0 Then Err.Raise 1000, Description:=Server
    Set XLPy = Server
#End If
End Function

#If Mac Then
#Else
' Beside the interpreter, or one folder up in a virtual environment.
Private Sub LoadDll(ByVal Folder As String)
    Dim Level As Long
    Dim Path As String
    For Level = 1 To 2
        Folder = Left$$(Folder, InStrRev(Folder, "\", Len(Folder) - 1))
        Path = Folder & DllName
        If LoadLibraryW(StrPtr(Path)) <> 0 Then Exit Sub
    Next Level
    Err.Raise 1000, Description:=DllName & ": " & ${no_dll}
End Sub
#End If

' -E and -P keep PYTHONPATH and the current folder, which may be a workbook's, off the module path.
' The DLL fills in the class id.
Function ServerCommand(ByVal Interpreter As String) As String
    ServerCommand = """" & Interpreter & """ -E -P -c ""import xlwings; xlwings.serve('$$(CLSID)')"""
End Function

Function InstalledInterpreter() As String
    Dim Path As String, Key As String, Setting As String
    Dim Handle As Integer
    Path = Environ$$("USERPROFILE") & "\.xlpop\xlpop.conf"
    Handle = FreeFile
    On Error GoTo unreadable
    Open Path For Input As #Handle
    Input #Handle, Key, Setting
    Close #Handle
    If Key = "INTERPRETER_WIN" And InStr(Setting, "\") > 0 Then
        InstalledInterpreter = Setting
        Exit Function
    End If
unreadable:
    Close #Handle
    Err.Raise 1000, Description:=${not_installed}
End Function

' Marked like a refusal, so that no other xlpop function reads it as data.
Function Failure(ByVal Cause As String) As String
    Failure = Left$$("#XLPOP! [xlpop doctor] " & Cause, 255)
End Function

' Four hexadecimal digits for each letter: VBA source holds Japanese only on Japanese Windows.
Function Decoded(ByVal Digits As String) As String
    Dim Place As Long
    Dim Letters As String
    For Place = 1 To Len(Digits) Step 4
        Letters = Letters & ChrW(CLng("&H" & Mid$$(Digits, Place, 4)))
    Next Place
    Decoded = Letters
End Function
