namespace Tandem.Sessions;

internal static class AtomicFile
{
    public const string DraftSuffix = ".draft";

    /// <summary>Writes under another name and then renames, so a process that is killed leaves the old content or the new. One writer per file at a time.</summary>
    public static void Write(string file, Action<Stream> write)
    {
        var draft = file + DraftSuffix;
        using (var stream = new FileStream(draft, FileMode.Create))
        {
            write(stream);
            stream.Flush(flushToDisk: true);
        }

        File.Move(draft, file, overwrite: true);
    }
}
