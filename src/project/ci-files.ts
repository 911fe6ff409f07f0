/** The files that configure a CI service. */
import { stored } from "./workspace.js";

const CI_FILE =
  /(^|\/)(\.(github\/(workflows|actions)|circleci|gitlab|azure-pipelines|buildkite|woodpecker|semaphore|ci)\/|(Jenkinsfile[^/]*|\.?(gitlab-ci|travis|drone|cirrus|woodpecker|appveyor|buildspec|cloudbuild|azure-pipelines|bitbucket-pipelines)[^/]*\.ya?ml)$)/;

export const isCiFile = (file: string): boolean => CI_FILE.test(file);

export const ciFiles = stored("CI files", (workspace) => workspace.files().filter(isCiFile));
