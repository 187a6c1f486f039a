using System.Text;
using System.Xml.Linq;
using Microsoft.AspNetCore.DataProtection.Repositories;
using Tandem.Sessions;

namespace Tandem.Storage;

/// <summary>Keeps in the storage folder what Data Protection needs to open, in the next container, what it sealed in this one.</summary>
internal sealed class FolderKeys(StorageFolder folder, ILoggerFactory loggers)
{
    /// <summary>The first time, the keys that the app has had so far are copied in, so that its users stay signed in.</summary>
    public IXmlRepository OpenRepository()
    {
        var keys = new DirectoryInfo(Path.Combine(folder.Path, "keys"));
        if (!keys.Exists)
        {
            var draft = Disk.CreatePrivateFolder(keys.FullName + AtomicFile.DraftSuffix);
            Array.ForEach(draft.GetFiles(), file => file.Delete());
            foreach (var (index, element) in DefaultRepositories().SelectMany(repository => repository.GetAllElements()).Index())
            {
                AtomicFile.Write(Path.Combine(draft.FullName, NameOf(element, index)), element.Save);
            }

            // The folder is often inside a project.
            File.WriteAllText(Path.Combine(draft.FullName, ".gitignore"), "*\n");
            draft.MoveTo(keys.FullName);
        }

        return new FileSystemXmlRepository(new(keys.FullName), loggers);
    }

    /// <summary>
    /// By default an app is known by its directory, which may differ in the next release. So the name that it had when it first
    /// used the folder stays its name, and what it sealed before then stays readable too.
    /// </summary>
    public string KeepApplicationName(string current)
    {
        var file = Path.Combine(folder.Path, "application-name");
        if (!File.Exists(file))
        {
            AtomicFile.Write(file, stream => stream.Write(Encoding.UTF8.GetBytes(current)));
        }

        return File.ReadAllText(file).TrimEnd('\r', '\n');
    }

    private static string NameOf(XElement element, int index) =>
        Guid.TryParse((string?)element.Attribute("id"), out var id) ? $"key-{id}.xml" : FormattableString.Invariant($"revocation-{index}.xml");

    /// <summary>Where Data Protection keeps the keys of an app that has named no place.</summary>
    private IEnumerable<IXmlRepository> DefaultRepositories()
    {
        if (Environment.GetEnvironmentVariable("WEBSITE_INSTANCE_ID") is { Length: > 0 } && Environment.GetEnvironmentVariable("HOME") is { Length: > 0 } home)
        {
            // Azure App Service.
            yield return new FileSystemXmlRepository(new(Path.Combine(home, "ASP.NET", "DataProtection-Keys")), loggers);
        }
        else if (FileSystemXmlRepository.DefaultKeyStorageDirectory is { } directory)
        {
            yield return new FileSystemXmlRepository(directory, loggers);
        }
        else if (OperatingSystem.IsWindows() && RegistryXmlRepository.DefaultRegistryKey is { } key)
        {
            yield return new RegistryXmlRepository(key, loggers);
        }
    }
}
